"""What a figure shows. A reader says what is drawn and how sure it is, and never judges."""
