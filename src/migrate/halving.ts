/* Finds what makes a check fail, in few runs of it. A check gives its fault, or nothing if it passes. */

/** The first of `count` steps after which the check fails. It is known to pass before the first, and to give `fault` after the last. */
export async function firstFailing<Fault>(
  count: number,
  fault: Fault,
  checkAfter: (step: number) => Promise<Fault | undefined>,
): Promise<{ step: number; fault: Fault }> {
  let [passing, failing] = [-1, { step: count - 1, fault }];
  while (failing.step - passing > 1) {
    const step = Math.floor((passing + failing.step) / 2);
    const found = await checkAfter(step);
    if (found === undefined) passing = step;
    else failing = { step, fault: found };
  }
  return failing;
}

/** The suspects without which the check passes. It is known to pass with the `cleared` alone, and to give `fault` with all. */
export async function culpritsAmong<Item, Fault>(
  suspects: readonly Item[],
  fault: Fault,
  checkWith: (items: readonly Item[]) => Promise<Fault | undefined>,
  cleared: readonly Item[] = [],
): Promise<Map<Item, Fault>> {
  if (suspects.length <= 1) return new Map(suspects.map((item) => [item, fault]));
  const half = Math.ceil(suspects.length / 2);
  const [first, second] = [suspects.slice(0, half), suspects.slice(half)];
  const firstFault = await checkWith([...cleared, ...first]);
  if (firstFault === undefined) return culpritsAmong(second, fault, checkWith, [...cleared, ...first]);
  const found = await culpritsAmong(first, firstFault, checkWith, cleared);
  const kept = [...cleared, ...first.filter((item) => !found.has(item))];
  const secondFault = await checkWith([...kept, ...second]);
  if (secondFault === undefined) return found;
  return new Map([...found, ...(await culpritsAmong(second, secondFault, checkWith, kept))]);
}
