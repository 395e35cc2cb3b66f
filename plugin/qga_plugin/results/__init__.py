"""What a search shows, whichever way it was asked: answers, tables, cards and the causes of silence."""
