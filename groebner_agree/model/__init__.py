"""Problems, exact weights, results, certificates and errors."""
