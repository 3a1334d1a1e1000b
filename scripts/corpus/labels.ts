import fs from "node:fs";
import path from "node:path";
import { z } from "zod";

const Place = z.object({ package: z.string(), place: z.string(), reason: z.string() });
const Verdicts = z.object({ sampled: z.boolean(), reports: z.array(Place.extend({ verdict: z.boolean() })) });
const KnownBags = z.object({ bags: z.array(Place) });

function read<Schema extends z.ZodType>(name: string, schema: Schema): z.output<Schema> | undefined {
  const file = path.join(import.meta.dirname, "labels", `${name}.json`);
  return fs.existsSync(file) ? schema.parse(JSON.parse(fs.readFileSync(file, "utf8"))) : undefined;
}

/** How the reports compare with the model-labelled lists: which came and went, how many are true, how many known bags are found. */
export function compareWithLabels(packageName: string, rule: string, places: readonly string[]): string[] {
  const verdicts = read(rule, Verdicts);
  const labels = verdicts?.reports.filter((label) => label.package === packageName) ?? [];
  const current = labels.filter(({ place }) => places.includes(place));
  const unlabelled =
    verdicts?.sampled === false ? places.filter((place) => !labels.some((label) => label.place === place)) : [];
  const known =
    rule === "prefer-discriminated-union"
      ? read("known-state-bags", KnownBags)?.bags.filter((bag) => bag.package === packageName)
      : undefined;
  const ratio = (part: readonly unknown[], whole: readonly unknown[]): string =>
    `${String(part.length)} of ${String(whole.length)}`;
  return [
    ...(current.length > 0
      ? [
          `labelled true: ${ratio(
            current.filter(({ verdict }) => verdict),
            current,
          )}`,
        ]
      : []),
    ...(known?.length
      ? [
          `known bags found: ${ratio(
            known.filter(({ place }) => places.includes(place)),
            known,
          )}`,
        ]
      : []),
    ...unlabelled.map((place) => `new, not labelled: ${place}`),
    ...labels
      .filter((label) => !current.includes(label))
      .map(({ place, verdict }) => `gone, labelled ${String(verdict)}: ${place}`),
  ];
}
