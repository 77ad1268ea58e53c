from hypothesis import settings

import ore_integral  # noqa: F401  (starts Sage before a test imports from it)

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")
