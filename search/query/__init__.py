"""What does a query ask for? Its syntax, terms, filters and corrections."""
