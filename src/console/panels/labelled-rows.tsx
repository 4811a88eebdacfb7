import type { JSX } from "preact";

export function LabelledRows({ rows }: { rows: readonly (readonly string[])[] }): JSX.Element {
  return (
    <tbody>
      {rows.map(([label, value]) => (
        <tr key={label}>
          <th scope="row">{label}</th>
          <td>{value}</td>
        </tr>
      ))}
    </tbody>
  );
}
