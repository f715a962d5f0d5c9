// Noticing a pause in typing. Text that an input method is still composing does not count.

const PAUSE = 160; // milliseconds

// Returns a function that cancels a call that is still waiting.
export function onTypingPause(input, action) {
  let timer;
  const cancel = () => clearTimeout(timer);

  function wait(event) {
    cancel();
    // Phone keyboards compose every Latin word, and what they show is already the word.
    const isUnfinished = event.isComposing && !(matchMedia("(pointer: coarse)").matches && /^\p{Script=Latin}+$/u.test(event.data ?? ""));
    if (!isUnfinished) timer = setTimeout(action, PAUSE);
  }

  input.addEventListener("input", wait);
  input.addEventListener("compositionstart", cancel);
  input.addEventListener("compositionend", wait);
  return cancel;
}
