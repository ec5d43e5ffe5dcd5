"""The Python side of the page in `web/`: from text, bytes and form values to HTML. It needs no browser."""
