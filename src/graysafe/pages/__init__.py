"""Images and documents as pages."""
