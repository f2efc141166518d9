"""Reports as files: CSV, Excel, HTML and PowerPoint."""
