"""Building a general design joint by joint. Everything here works on a design that is no machine yet, too."""
