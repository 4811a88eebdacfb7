-- What the ship had said of itself when it was inspected.
ALTER TABLE inspections ADD COLUMN call_sign TEXT;
ALTER TABLE inspections ADD COLUMN length_m REAL;
ALTER TABLE inspections ADD COLUMN beam_m REAL;
ALTER TABLE inspections ADD COLUMN destination TEXT;
ALTER TABLE inspections ADD COLUMN eta TEXT; -- a time, or only a date

-- The first also lets a search by name or number read no row that it doesn't want.
CREATE INDEX inspections_by_ship ON inspections (mmsi, time, name, imo, call_sign);
CREATE INDEX inspections_by_verdict ON inspections (verdict, time);

CREATE TABLE alarms (
  id              INTEGER PRIMARY KEY,
  alarm_id        TEXT NOT NULL UNIQUE,
  kind            TEXT NOT NULL,
  subject         TEXT NOT NULL,
  time            TEXT NOT NULL,
  message         TEXT NOT NULL,
  ended_at        TEXT,
  acknowledged_at TEXT,
  acknowledged_by TEXT
) STRICT;
CREATE INDEX alarms_by_subject ON alarms (subject);
CREATE INDEX open_alarms ON alarms (id) WHERE ended_at IS NULL OR acknowledged_at IS NULL;

-- Alarms that a webhook has yet to take.
CREATE TABLE owed_posts (
  id      INTEGER PRIMARY KEY,
  hook    TEXT NOT NULL, -- a hash of its address, which may hold a secret
  post_id TEXT NOT NULL,
  kind    TEXT NOT NULL,
  body    TEXT NOT NULL, -- JSON, as posted
  UNIQUE (hook, post_id)
) STRICT;

-- The console's events.
CREATE TABLE notices (
  id     INTEGER PRIMARY KEY,
  notice TEXT NOT NULL UNIQUE -- JSON
) STRICT;

-- The latest that each ship nearby has said of itself.
CREATE TABLE ships (
  id          INTEGER PRIMARY KEY,
  mmsi        INTEGER NOT NULL UNIQUE,
  time        TEXT NOT NULL,
  particulars TEXT NOT NULL -- JSON
) STRICT;

-- Sorties are removed after some days, and their flight time stays here.
CREATE TABLE flown_days (
  day      TEXT PRIMARY KEY,
  sorties  INTEGER NOT NULL,
  flight_s REAL NOT NULL
) STRICT, WITHOUT ROWID;

CREATE TRIGGER keep_flight_time AFTER DELETE ON sorties WHEN old.launched_at IS NOT NULL AND old.closed_at IS NOT NULL
BEGIN
  INSERT INTO flown_days
  VALUES (substr(old.launched_at, 1, 10), 1, max(0, coalesce(unixepoch(old.closed_at) - unixepoch(old.launched_at), 0)))
  ON CONFLICT DO UPDATE SET sorties = sorties + 1, flight_s = flight_s + excluded.flight_s;
END;
