"""Print jobs: accepted once, sent once. Also the service's other work that takes turns."""
