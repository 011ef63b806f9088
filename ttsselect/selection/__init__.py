"""Choose the recorded half-phones that speak a clause best."""
