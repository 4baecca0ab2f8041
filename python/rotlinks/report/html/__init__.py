"""The report as one HTML page. Its styles and script are in `web/`."""
