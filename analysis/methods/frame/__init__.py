"""What a method declares and returns. Imports no method and no step."""
