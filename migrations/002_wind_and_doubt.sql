-- The wind sensor's last reading: one row, or none.
CREATE TABLE wind (
  id        INTEGER PRIMARY KEY CHECK (id = 1),
  time      TEXT NOT NULL,
  speed_mps REAL NOT NULL,
  from_deg  REAL
) STRICT;

-- Why the station doesn't believe a result.
ALTER TABLE inspections ADD COLUMN doubt TEXT;
