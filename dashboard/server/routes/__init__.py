"""The HTTP routes that are no page's callbacks: uploads, downloads, fetches and the library."""
