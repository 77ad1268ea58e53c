"""What is done with a closure: normal bases, integration, telescoping, simplification, and curves.

Each works on the engine's ``Module``, and leaves the user's objects to ``operators``.
"""
