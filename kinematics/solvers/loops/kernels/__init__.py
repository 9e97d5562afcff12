"""The arithmetic of loop equations. The same code runs in real and in complex numbers, compiled or not."""
