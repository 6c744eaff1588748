"""Reports, each built once as a `document.Report` and written as a page, Word or Excel."""
