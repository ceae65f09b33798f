"""The flags that every verb has."""
