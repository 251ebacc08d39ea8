"""C++ inner loops."""
