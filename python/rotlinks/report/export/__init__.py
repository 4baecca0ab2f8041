"""Files for other programs: JSON, CSV, xlsx and DXF."""
