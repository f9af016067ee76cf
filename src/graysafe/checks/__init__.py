"""The rules: each takes a scene to its problems, and never knows which reader made it."""
