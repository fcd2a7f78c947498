"""Reading the columns that the user asked for, with the options that the user gave."""
