"""Text to coefficients, and back: ``source``, ``tokens``, ``roles``, ``syntax``, ``evaluation``, in this order.

It gives rows of ``quotient`` over the working fields of ``fields``, and knows no ring of the user's.
"""
