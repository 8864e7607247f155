/** Formats rows as aligned columns under a title. */
export function table(title: string, head: readonly string[], rows: readonly (readonly unknown[])[]): string {
  if (rows.length === 0) return `${title}: none\n`;
  const lines = [head, ...rows].map((row) => row.map((cell) => `${cell}`.replace(/\s+/g, " ")));
  const widths = head.map((_, column) => lines.reduce((width, line) => Math.max(width, line[column]?.length ?? 0), 0));
  const text = lines.map((line) =>
    `  ${line.map((cell, column) => cell.padEnd(widths[column] as number)).join("  ")}`.trimEnd(),
  );
  return `${title}:\n${text.join("\n")}\n`;
}
