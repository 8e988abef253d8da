"""The one reader of users' text, tables and workbooks, and atomic writing."""
