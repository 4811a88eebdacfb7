// Each comparison lists what would break a program written against the release. Additions are no break.

const typeOf = (value) => (value === null ? "null" : Array.isArray(value) ? "array" : typeof value);

/** A JSON value with its types in place of its contents. A list becomes its first item's shape. */
export function shapeOf(value) {
  if (Array.isArray(value)) return value.slice(0, 1).map(shapeOf);
  if (typeOf(value) !== "object") return value === null ? null : typeof value;
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, shapeOf(each)]));
}

/** Fields that are gone or have another type. A null or an empty list depends on the moment, and says nothing. */
export function shapeBreaks(then, now, path = "") {
  if (now === undefined) return [`${path} is gone`];
  if (then === null || now === null) return [];
  if (typeOf(then) !== typeOf(now) || (typeof then === "string" && then !== now)) {
    return [`${path} was ${JSON.stringify(then)}, and is ${JSON.stringify(now)}`];
  }
  if (Array.isArray(then)) return then.length && now.length ? shapeBreaks(then[0], now[0], `${path}[]`) : [];
  if (typeof then === "string") return [];
  return Object.keys(then).flatMap((key) => shapeBreaks(then[key], now[key], `${path}.${key}`));
}

const alternativesOf = (schema) =>
  (schema.anyOf ?? schema.oneOf)?.flatMap(alternativesOf) ??
  (Array.isArray(schema.type) ? schema.type.map((type) => ({ ...schema, type })) : [schema]);

const valuesOf = (schema) => schema.enum ?? ("const" in schema ? [schema.const] : undefined);

/** The least and the most that a JSON Schema allows, of a number or a length. */
function boundsOf(schema) {
  const { minimum, exclusiveMinimum, minLength, minItems, maximum, exclusiveMaximum, maxLength, maxItems } = schema;
  return [
    minimum ?? minLength ?? minItems ?? (exclusiveMinimum === undefined ? -Infinity : exclusiveMinimum + 1e-9),
    maximum ?? maxLength ?? maxItems ?? (exclusiveMaximum === undefined ? Infinity : exclusiveMaximum - 1e-9),
  ];
}

/** What `writer` allows and `reader` refuses. Both are JSON Schemas. */
export function schemaBreaks(writer, reader, path = "") {
  return alternativesOf(writer).flatMap((written) =>
    alternativesOf(reader)
      .map((read) => alternativeBreaks(written, read, path))
      .reduce((fewest, each) => (each.length < fewest.length ? each : fewest)),
  );
}

function alternativeBreaks(writer, reader, path) {
  if (reader.type === undefined && !valuesOf(reader)) return [];
  if (writer.type !== reader.type && !(writer.type === "integer" && reader.type === "number")) {
    return [`${path}: ${writer.type} is not read as ${reader.type}`];
  }
  const [[least, most], [leastRead, mostRead]] = [boundsOf(writer), boundsOf(reader)];
  const unread = valuesOf(reader) && (valuesOf(writer) ?? ["any"]).filter((each) => !valuesOf(reader).includes(each));
  const unwritten = (reader.required ?? []).filter((key) => !writer.required?.includes(key));
  const fields = Object.entries(writer.properties ?? {}).flatMap(([key, field]) => {
    if (reader.properties?.[key]) return schemaBreaks(field, reader.properties[key], `${path}.${key}`);
    return reader.additionalProperties === false ? [`${path}.${key} is unknown`] : [];
  });
  return [
    ...(least < leastRead || most > mostRead
      ? [`${path}: ${least} to ${most} is read as ${leastRead} to ${mostRead}`]
      : []),
    ...(reader.pattern && reader.pattern !== writer.pattern ? [`${path} has another pattern`] : []),
    ...(unread ?? []).map((value) => `${path}: ${value} is not read`),
    ...unwritten.map((key) => `${path}.${key} is needed, and may be left out`),
    ...fields,
    ...(writer.items && reader.items ? schemaBreaks(writer.items, reader.items, `${path}[]`) : []),
  ];
}

/** The path of every field of a JSON Schema. */
export function fieldsOf(schema, path = "") {
  return alternativesOf(schema).flatMap(({ properties = {}, items }) => [
    ...Object.entries(properties).flatMap(([key, field]) => [`${path}.${key}`, ...fieldsOf(field, `${path}.${key}`)]),
    ...(items ? fieldsOf(items, `${path}[]`) : []),
  ]);
}

/** Each side must read what the other writes, since a station and a drone are upgraded apart. */
export function messageBreaks(then, now) {
  const kept = fieldsOf(now);
  return [
    ...fieldsOf(then).flatMap((field) => (kept.includes(field) ? [] : [`${field} is gone`])),
    ...schemaBreaks(then, now).map((text) => `from the release: ${text}`),
    ...schemaBreaks(now, then).map((text) => `to the release: ${text}`),
  ];
}

/** A command's arguments and flags, from its `--help`. */
export function usageOf(help) {
  const entries = help.replace(/\n {3,}/g, " ").match(/^ {2}-.*$/gm);
  const flags = entries.flatMap((entry) => {
    const [names, description = ""] = entry.trim().split(/ {2,}/);
    const flag = {
      takes: /[<[].*/.exec(names)?.[0].replace(/[^<>[\]]*?(\.\.\.)?([>\]])/, "$1$2"),
      default: /default: ("[^"]*"|[\d.]+)\)/.exec(description)?.[1],
      choices: /choices: (".*?")(?:\)|, default)/.exec(description)?.[1].split(", "),
    };
    return names.match(/(?<=^|, )-[\w-]+/g).map((name) => [name, flag]);
  });
  const operands = /^Usage: .*\[options\](.*)$/m.exec(help)[1].match(/[<[].*?[>\]]/g) ?? [];
  const most = operands.some((each) => each.includes("...")) ? Number.MAX_SAFE_INTEGER : operands.length;
  return { least: operands.filter((each) => each[0] === "<").length, most, flags: Object.fromEntries(flags) };
}

export function usageBreaks(then, now) {
  const flags = Object.entries(then.flags).flatMap(([name, was]) => {
    const is = now.flags[name];
    if (!is) return [`${name} is gone`];
    return [
      ...(is.takes === was.takes ? [] : [`${name} takes another kind of value`]),
      ...(was.default && is.default !== was.default ? [`${name} had the default ${was.default}`] : []),
      ...(was.choices ?? []).flatMap((each) => (is.choices?.includes(each) === false ? [`${name} lost ${each}`] : [])),
    ];
  });
  return [...(now.least > then.least || now.most < then.most ? ["it takes other arguments"] : []), ...flags];
}
