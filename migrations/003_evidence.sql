ALTER TABLE inspections ADD COLUMN cause TEXT; -- why it has no verdict, or an inconclusive one
ALTER TABLE inspections ADD COLUMN nox_ppb_per_ppm REAL;

-- A sniffer's raw trace and the drone's track.
CREATE TABLE evidence (
  inspection_id INTEGER PRIMARY KEY REFERENCES inspections (id),
  payload       BLOB NOT NULL -- JSON, compressed with zlib
) STRICT;
