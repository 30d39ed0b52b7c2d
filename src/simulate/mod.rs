//! Algorithm 1 with the recorded truth as the oracle, and the scores that come of it.
