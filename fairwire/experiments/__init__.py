"""Many runs at once, and what is learnt from them: tournaments."""
