// Summaries of repeated measurements.

export const median = (values: number[]) => {
  const sorted = values.toSorted((a, b) => a - b);
  return ((sorted[sorted.length >> 1] ?? 0) + (sorted[(sorted.length - 1) >> 1] ?? 0)) / 2;
};
export const figure = (value: number) => String(Number(value.toPrecision(3)));
export const spread = (values: number[]) =>
  figure(median(values)) +
  (values.length > 1 ? ` (${figure(Math.min(...values))} to ${figure(Math.max(...values))})` : "");
