"""Reads users' text files, tables and workbooks, and writes files atomically."""
