"""Boolean functions as networks of AND and XOR, and the reversible circuits that compute them."""
