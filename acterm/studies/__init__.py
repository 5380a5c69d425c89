"""One module for each question. Studies return results and print nothing."""
