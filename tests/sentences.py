"""A model-written sentence in each of several languages, with a query that needs the language's own analysis."""

from typing import NamedTuple


class Sample(NamedTuple):
    text: str
    query: str
    marked: str  # the word of the text that the query finds


# fmt: off
SAMPLES = {
    "en": Sample("The children were running to the old bridges with their dog.", "bridge", "bridges"),
    "de": Sample("Die alten Häuser in der Stadt sind nicht mehr zu retten.", "Haus", "Häuser"),
    "nl": Sample("De kinderen hebben een stapel boeken uit het raam gegooid, maar niet alle.", "boek", "boeken"),
    "fr": Sample("Les chevaux de l’école sont dans le pré avec une chèvre.", "cheval", "chevaux"),
    "es": Sample("Las canciones de los niños se oyen por todas las calles del pueblo.", "cancion", "canciones"),
    "pt": Sample("As informações não foram enviadas aos alunos pela escola.", "informacao", "informações"),
    "it": Sample("Gli alberi dell'isola sono più alti di quelli che abbiamo visto.", "albero", "alberi"),
    "sv": Sample("Bilarna står på gatan och det är inte någon som vill flytta dem.", "bil", "Bilarna"),
    "fi": Sample("Hän ei ole vielä käynyt kirjastossa, mutta se on jo auki.", "kirjasto", "kirjastossa"),
    "hu": Sample("A gyerekek már nem játszanak a kertben, mert az túl sötét volt.", "kert", "kertben"),
    "tr": Sample("Bu kitapları okumak için çok daha iyi bir ışık gerekiyor.", "KİTAP", "kitapları"),
    "id": Sample("Mereka tidak membaca surat yang dikirim dari kantor itu.", "baca", "membaca"),
    "ru": Sample("Мы долго говорили о книгах, которые он привёз из Москвы.", "книга", "книгах"),
    "uk": Sample("Ми довго говорили про ліси, які є на заході, але не поїхали.", "ЛІСИ", "ліси"),
    "el": Sample("Οι δρόμοι της πόλης είναι γεμάτοι από κόσμο.", "ΔΡΟΜΟΣ", "δρόμοι"),
    "ar": Sample("ذهب الطلاب إلى المَكْتَبَة في الصباح مع المعلم.", "مكتبة", "المَكْتَبَة"),
    "he": Sample("הוא קרא את כל הספרים על שָׁלוֹם אבל לא הבין.", "שלום", "שָׁלוֹם"),
    "hi": Sample("बच्चों ने मेज़ पर किताबें रखी हैं और वे खेल रहे हैं।", "किताब", "किताबें"),
    "th": Sample("นักเรียนไปโรงเรียนทุกวันและอ่านหนังสือในห้องสมุด", "หนังสือ", "หนังสือ"),
    "lo": Sample("ຂ້ອຍມັກກິນເຂົ້າໜຽວທຸກມື້", "ເຂົ້າ", "ເຂົ້າ"),
    "km": Sample("ខ្ញុំទៅសាលារៀនរាល់ថ្ងៃ", "សាលា", "សាលា"),
    "my": Sample("ကျွန်တော်စာအုပ်ဖတ်နေသည်", "စာအုပ်", "စာအုပ်"),
    "zh": Sample("图书馆里有很多关于历史的书。", "历史", "历史"),
}
# fmt: on
