import { describe, expect, test } from "vitest";
import { decodeChunks, nmea, signalKDelta } from "./samples.js";

function read(lines, windSensor = {}) {
  const problems = new Set();
  const text = lines.map((line) => (/^[A-Z]/.test(line) ? nmea(line) : line)).join("\r\n");
  const { reports } = decodeChunks([Buffer.from(text)], { windSensor, onProblem: (_, each) => problems.add(each) });
  const winds = reports.map(({ speedMps, fromDeg }) => [+speedMps.toFixed(2), fromDeg && +fromDeg.toFixed(1)]);
  return { winds, problems: [...problems] };
}

const MDA = "WIMDA,30.1,I,1.02,B,12.0,C,,,,,,";
const rmc = (sogKn, variation = ",") => `GPRMC,120000,A,5428.0,N,01230.0,E,${sogKn},90.0,170524,${variation},A`;
const FIXED = { northOffsetDeg: 15 };

test.each([
  ["MWD in knots", ["WIMWD,230.5,T,228.0,M,10.0,N,5.1,M"], {}, [5.14, 230.5]],
  ["MWD in m/s", ["WIMWD,360.0,T,,M,,N,4.0,M"], {}, [4, 0]],
  ["magnetic MWD", ["WIMWD,,T,228.0,M,10.0,N,5.1,M"], {}, [5.14, null]],
  ["magnetic MWD and a set variation", ["WIMWD,,T,2.0,M,,N,5.0,M"], { variationDeg: -4 }, [5, 358]],
  ["magnetic MWD and a GPS's variation", [rmc(0, "3.0,E"), "WIMWD,,T,228.0,M,,N,5.0,M"], {}, [5, 231]],
  ["MWD with no direction", ["WIMWD,,,,,,,25.0,M"], {}, [25, null]],
  ["MDA", [`${MDA},270.0,T,266.0,M,48.6,N,25.0,M`], FIXED, [25, 270]],
  ["magnetic MDA", [`${MDA},,T,266.0,M,,N,25.0,M`], { variationDeg: 4 }, [25, 270]],
  ["MWV R", ["IIMWV,120,R,025.10,M,A"], {}, [25.1, null]],
  ["MWV R of a fixed sensor", ["IIMWV,350,R,025.10,M,A"], FIXED, [25.1, 5]],
  ["MWV R of a fixed sensor beside a compass", ["HEHDT,300.0,T", "IIMWV,120,R,5,M,A"], FIXED, [5, 135]],
  ["MWV R of a moored boat", ["HEHDT,300.0,T", rmc(0.2), "WIMWV,90.0,R,10.0,N,A"], {}, [5.14, 30]],
  ["MWV R of a boat under way", ["HEHDT,300.0,T", rmc(6), "WIMWV,90.0,R,10.0,N,A"], {}, [5.14, null]],
  ["MWV too calm for an angle", ["IIMWV,,R,000.02,M,A"], FIXED, [0.02, null]],
  ["MWV with 999 for an angle", ["IIMWV,999.9,R,20,M,A"], FIXED, [20, null]],
  ["MWV with no status", ["IIMWV,10,R,20,M"], FIXED, [20, 25]],
  ["MWV T with no compass", ["WIMWV,90.0,T,10.0,N,A"], {}, [5.14, null]],
  ["MWV T in km/h, by HDT", ["HEHDT,300.0,T", "WIMWV,90.0,T,36.0,K,A"], {}, [10, 30]],
  ["MWV T in mph, by HDG", ["SDHDG,80.0,1.0,E,2.0,W", "WIMWV,10.0,T,50.0,S,A"], {}, [22.35, 89]],
  ["MWV T by HDG with no variation", ["SDHDG,80.0,,,,", "WIMWV,90.0,T,5,M,A"], {}, [5, null]],
  ["MWV T by HDM", ["HCHDM,80.0,M", "WIMWV,90.0,T,5,M,A"], { variationDeg: 2 }, [5, 172]],
  [
    "XDR, by its gust and mean angle",
    ["WIXDR,A,100,D,0,A,120,D,1,A,150,D,2,S,9,M,0,S,14,M,1,S,21,M,2"],
    FIXED,
    [21, 135],
  ],
  ["XDR in knots, with no angle", ["WIXDR,C,17.3,C,0,S,10,N,1"], {}, [5.14, null]],
  ["VWR to port", ["IIVWR,045.0,L,12.6,N,6.5,M,23.3,K"], FIXED, [6.48, 330]],
  ["VWT in km/h alone", ["HEHDT,10.0,T", "IIVWT,045.0,R,,N,,M,72.0,K"], {}, [20, 55]],
])("%s", (_, lines, sensor, wind) => {
  expect(read(lines, sensor)).toEqual({ winds: [wind], problems: [] });
});

test.each([
  ["WIMWV,90.0,T,10.0,N,V", "the sensor marks it as invalid"],
  ["WIMWV,90.0,T,,N,A", "it has no speed"],
  ["WIMWD,20.0,T,,M,,N,,M", "it has no speed"],
  [`${MDA},270.0,T,,M,,N,,M`, "it has no speed"],
  ["WIMWV,90.0,R,10.0,F,A", "its unit is not N, M, K or S"],
  ["WIMWV,90.0,R,999.99,M,A", "its speed is not 0 to 100 m/s"],
  ["IIVWR,45,R,-3,N,,,,", "its speed is not 0 to 100 m/s"],
  ["$IIMWV,120,R,025.10,M,A", "it has no checksum"],
  ["$IIMWV,120,R,025.10,M,A*00", "it has a bad checksum"],
])("%s is no calm, and is reported: %s", (line, why) => {
  expect(read([line])).toEqual({ winds: [], problems: [expect.stringContaining(why)] });
});

test.each([`${MDA},,T,,M,,N,,M`, "IIXDR,A,2.9,D,PITCH,S,1,,PUMP", "$IIXDR,C,17.3,C,0*00"])(
  "%s is neither wind nor a problem",
  (line) => {
    expect(read([line])).toEqual({ winds: [], problems: [] });
  },
);

test.each([
  ["IIMWV,120,R,5,M,A", "windSensor.northOffsetDeg"],
  ["WIMWD,,T,228.0,M,,N,5,M", "windSensor.variationDeg"],
])("%s names the setting that would give it a direction", (line, setting) => {
  expect(read([line, line, line]).problems).toEqual([expect.stringContaining(setting)]);
});

describe("of several sentences on one stream", () => {
  const TRUE_WIND = "WIMWD,20.0,T,,M,,N,4.0,M";

  test("the most direct leads", () => {
    const lines = ["HEHDT,0.0,T", TRUE_WIND, "WIMWV,90.0,T,4.1,M,A", "WIMWV,90.0,R,0,M,A"];
    expect(read(lines).winds).toEqual([[4, 20]]);
  });

  test("a stronger wind is never dropped, unless the boat's own speed explains it", () => {
    expect(read([TRUE_WIND, "IIMWV,120,R,25,M,A"]).winds.at(-1)).toEqual([25, 20]);
    expect(read([rmc(10), TRUE_WIND, "IIMWV,0,R,9,M,A"]).winds).toEqual([[4, 20]]);
  });

  test("a compass or a leader that has stopped is given up", () => {
    const at = (second, body) => `2024-05-17T12:00:${second}Z ${nmea(body)}`;
    const lines = [at(10, "HEHDT,0.0,T"), at(10, TRUE_WIND), at(20, "WIMWV,9,T,3,M,A"), at(30, "WIMWV,9,T,2,M,A")];
    expect(read(lines).winds.slice(1)).toEqual([[2, null]]);
  });
});

describe("Signal K", () => {
  const SELF = "vessels.urn:mrn:signalk:uuid:c0d79334";
  const HELLO = JSON.stringify({ version: "2.0.0", self: SELF });
  const wind = (values, context = SELF) =>
    signalKDelta(
      Object.fromEntries(Object.entries(values).map(([name, v]) => [`environment.wind.${name}`, v])),
      context,
    );
  const heading = signalKDelta({ "navigation.headingTrue": Math.PI }, SELF);

  test.each([
    ["true wind", [HELLO, wind({ speedTrue: 14, directionTrue: Math.PI })], [14, 180]],
    ["a direction in a delta of its own", [HELLO, wind({ directionTrue: 1 }), wind({ speedOverGround: 9 })], [9, 57.3]],
    ["an angle and a heading", [HELLO, heading, wind({ speedTrue: 9, angleTrueWater: -Math.PI / 2 })], [9, 90]],
    ["a fixed sensor", [HELLO, wind({ speedApparent: 25, angleApparent: -Math.PI / 2 })], [25, 285], FIXED],
    ["a speed alone, with no greeting", [wind({ speedApparent: 25 })], [25, null]],
    ["no context", [HELLO, wind({ speedTrue: 25 }, "")], [25, null]],
  ])("gives %s", (_, lines, expected, sensor = {}) => {
    expect(read(lines, sensor)).toEqual({ winds: [expected], problems: [] });
  });

  test("another vessel's or a far weather station's wind is not this place's", () => {
    const others = ["vessels.urn:mrn:imo:mmsi:211000002", "meteo.urn:mrn:imo:mmsi:002111240"];
    expect(read([HELLO, ...others.map((context) => wind({ speedTrue: 1 }, context))]).winds).toEqual([]);
  });

  test("a null speed is no calm", () => {
    expect(read([HELLO, wind({ speedTrue: null })])).toMatchObject({ winds: [], problems: [expect.any(String)] });
  });
});
