"""What a notebook calls: its parameters, its report and claims, and the gallery."""
