-- Stretches of the ships' passages, from which the station learns its water again at each start.
CREATE TABLE passages (
  id        INTEGER PRIMARY KEY,
  mmsi      INTEGER NOT NULL,
  time      TEXT NOT NULL,
  ship_type REAL,
  length_m  REAL,
  ais_class TEXT,
  ending    TEXT NOT NULL CHECK (ending IN ('goes-on', 'ended', 'lost')),
  -- Deflated JSON: [lat, lon, sogKn, cogDeg] for every 30 s.
  points    BLOB NOT NULL,
  UNIQUE (mmsi, time)
) STRICT;
