"""What the languages with braces share. Their grammars name most fields alike."""
