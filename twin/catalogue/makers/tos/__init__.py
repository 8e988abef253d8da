"""TOS Znojmo's TNC shaft-mounted helical units."""
