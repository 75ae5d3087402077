export function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / Math.max(1, values.length);
}

/** The value below which `share` of the values lie, or 0 if there are none. */
export function quantile(values: readonly number[], share: number): number {
  const items = values.slice();
  const rank = Math.floor(share * items.length);
  // Hoare's selection, since sorting would take a tenth of a search's time.
  for (let low = 0, high = items.length - 1; low < high;) {
    const pivot = items[rank];
    let [i, j] = [low, high];
    while (i <= j) {
      while (items[i] < pivot) i++;
      while (items[j] > pivot) j--;
      if (i > j) break;
      const swapped = items[i];
      items[i++] = items[j];
      items[j--] = swapped;
    }
    if (j < rank) low = i;
    if (i > rank) high = j;
  }
  return items[rank] ?? 0;
}

export const median = (values: readonly number[]): number => quantile(values, 0.5);

/** At most `count` of the items, evenly spread. */
export function spread<Item>(items: ArrayLike<Item>, count: number): Item[] {
  if (items.length <= count) return Array.from(items);
  const chosen: Item[] = [];
  for (let i = 0; i < count; i++) chosen.push(items[Math.floor(((i + 0.5) * items.length) / count)]);
  return chosen;
}

/** The straight line y = offset + slope·x that fits the points best. */
export function fitLine(xs: readonly number[], ys: readonly number[]): { offset: number; slope: number } {
  const [meanX, meanY] = [mean(xs), mean(ys)];
  const variance = mean(xs.map((x) => (x - meanX) ** 2));
  const slope = variance > 0 ? mean(xs.map((x, i) => (x - meanX) * (ys[i] - meanY))) / variance : 0;
  return { offset: meanY - slope * meanX, slope };
}
