import { createHash } from "node:crypto";
import { refuse, type Refusal } from "../edits/refusal.js";
import { relativeName } from "../engine/explain.js";
import { editsOf } from "../proof/change.js";
import { isAligned } from "../workspace/components.js";
import { configPath, isJavaScript } from "../workspace/files.js";
import type { Project } from "../workspace/projects.js";
import { SlowProject } from "../workspace/time-limit.js";
import type { Codebase, Obstacle } from "./codebase.js";
import { Failure } from "./failure.js";
import { Formatter } from "./formatter.js";
import { culpritsAmong, firstFailing } from "./halving.js";
import { sortImportsWithBiome } from "./own-lint/biome-imports.js";
import { OwnLint } from "./own-lint/own-lint.js";
import { repairOnce, type Pass, type Repair } from "./repair-pass.js";
import type { Snapshot } from "./source-texts.js";
import { describeCaveat, describeLeft, describePublished, type Left, type Outcome, type Published } from "./summary.js";
import { UnreadTemplates } from "./unread-templates.js";

/** Judges the texts as they are now. `isLast` where they are the result, should they pass. */
export type Check = (isLast: boolean) => Promise<Obstacle | undefined>;

/** Where the migration stands between two passes. */
interface Standing {
  readonly snapshot: Snapshot;
  /** The projects in which there may be more to repair, the next one first. */
  readonly pending: readonly Project[];
  readonly repaired: readonly string[];
  readonly published: readonly Published[];
  readonly caveats: Outcome["caveats"];
  readonly left: ReadonlyMap<Project, readonly Left[]>;
}

/** A pass that changed something. It does not hold its repairs, as they would keep their program in memory. */
interface Step {
  readonly before: Standing;
  readonly project: Project;
  readonly ids: readonly string[];
  readonly after: Snapshot;
  readonly fingerprint: string;
}

/** A repair that is made this often makes work for itself. */
const MOST_REPEATS = 25;
const UNSETTLED: Obstacle = { cause: "a repair that does not settle", advice: "Make the change by hand." };

/** Repairs until nothing more changes, and takes back what fails a check. It works in memory. */
export class Migration {
  private readonly formatter: Formatter;
  private readonly ownLint: OwnLint;
  private readonly unread: UnreadTemplates;
  private readonly takenBack = new Map<string, Obstacle>();
  /** Those that only tidy up, and so leave no finding that would tell of them. */
  private readonly untidy = new Map<string, Refusal>();
  private readonly steps: Step[] = [];
  private readonly slow: string[] = [];
  private state: Standing;

  constructor(
    private readonly codebase: Codebase,
    private readonly cwd: string,
    private readonly progress: (phase: string, detail?: string) => void,
  ) {
    this.formatter = new Formatter(cwd);
    this.ownLint = new OwnLint(codebase, this.formatter, cwd, progress);
    this.unread = new UnreadTemplates(codebase, cwd);
    this.state = {
      snapshot: new Map(),
      pending: [...codebase.work.keys()],
      repaired: [],
      published: [],
      caveats: [],
      left: new Map(),
    };
  }

  async run(checks: readonly Check[]): Promise<Outcome> {
    // Each check judges the texts as they would be written.
    const afterLint = checks.map((check): Check => async (isLast) => {
      await sortImportsWithBiome(this.codebase);
      await this.ownLint.satisfy();
      return check(isLast);
    });
    while (!(await this.settles(afterLint)));
    const { repaired, published, caveats } = this.state;
    return {
      changes: this.codebase.texts.changes(),
      repaired,
      published,
      caveats,
      left: await this.leftAfterLint(),
      notes: [...this.unread.notes(), ...this.ownLint.notes()],
      untidy: [...this.untidy.values()],
    };
  }

  /** Where it does not, there are passes to make again. */
  private async settles(checks: readonly Check[]): Promise<boolean> {
    try {
      for (let project; (project = this.state.pending[0]);) await this.advance(project);
      return (await this.keepsBoundaries()) && (await this.passes(checks));
    } catch (error) {
      if (!(error instanceof SlowProject)) throw error;
      if (this.slow.includes(error.key)) throw new Failure(`${error.message} ${error.advice}`);
      // The repairs that reach it are refused from now on.
      this.slow.push(error.key);
      this.goBackTo(() => true);
      return false;
    }
  }

  private async advance(project: Project): Promise<void> {
    const { codebase, state: before, steps } = this;
    const { repairs, open } = await this.findRepairs(project);
    const left = new Map(before.left).set(
      project,
      open.map((finding) => describeLeft(finding, this.cwd)),
    );
    await this.apply(repairs);
    const { snapshot } = codebase.texts;
    const changed = [...snapshot].flatMap(([name, text]) => (before.snapshot.get(name) === text ? [] : name));
    // A new file is linted in the project that made it.
    codebase.work
      .get(project)
      ?.push(...changed.filter((name) => !codebase.texts.original(name) && !isInWork(name, codebase)));
    const others = before.pending.slice(1);
    this.state = {
      snapshot,
      pending: [...new Set([...others, ...codebase.workReachedBy(changed)])],
      repaired: [...before.repaired, ...repairs.flatMap(({ rule }) => rule ?? [])],
      published: [...before.published, ...repairs.flatMap((repair) => describePublished(repair, this.cwd) ?? [])],
      caveats: [...before.caveats, ...repairs.flatMap((repair) => describeCaveat(repair, this.cwd) ?? [])],
      left,
    };
    if (changed.length === 0) return;
    const [ids, fingerprint] = [[...new Set(repairs.map(({ id }) => id))], fingerprintOf(codebase)];
    const isCircle = steps.some((step) => step.fingerprint === fingerprint);
    const endless = ids.filter(
      (id) => isCircle || steps.filter((step) => step.ids.includes(id)).length >= MOST_REPEATS,
    );
    steps.push({ before, project, ids, after: snapshot, fingerprint });
    if (endless.length > 0) this.takeBack(new Map(endless.map((id) => [id, UNSETTLED])));
  }

  private findRepairs(project: Project): Promise<Pass> {
    const { codebase } = this;
    const round = this.steps.filter((step) => step.project === project).length + 1;
    const tell = (text: string): void => {
      this.progress(`${relativeName(project.config, this.cwd)}, pass ${String(round)}: ${text}`);
    };
    tell("finding");
    const { program } = codebase.load(project);
    const files = (codebase.work.get(project) ?? [])
      .flatMap((name) => program.getSourceFile(name) ?? [])
      .filter((file) => !(isAligned(file) && isJavaScript(file)));
    this.unread.lookAt(project, program);
    const { compilers } = codebase.session;
    const compiled = new Set([project.config]);
    compilers.onUse = (other) => {
      const config = configPath(other) ?? project.config;
      if (!compiled.has(config)) tell(`proving in ${relativeName(config, this.cwd)}`);
      compiled.add(config);
    };
    return repairOnce(files, program, codebase, this.takenBack, () => {
      tell("proving");
    }).finally(() => (compilers.onUse = undefined));
  }

  private async apply(repairs: readonly Repair[]): Promise<void> {
    const { texts } = this.codebase;
    texts.apply(editsOf(repairs));
    texts.set(await this.formatter.format(texts.changes()));
  }

  /** Where an import crosses one, there are passes to make again, from the first that may have written it. */
  private async keepsBoundaries(): Promise<boolean> {
    const crossings = await this.ownLint.forbidCrossings();
    if (crossings.length > 0)
      this.goBackTo(({ after }) => crossings.some(([fileName, specifier]) => after.get(fileName)?.includes(specifier)));
    return crossings.length === 0;
  }

  /** The fixes of other rules may have moved the lines that a finding names. */
  private async leftAfterLint(): Promise<Left[]> {
    const moved = [...this.codebase.texts.snapshot]
      .filter(([name, text]) => this.state.snapshot.get(name) !== text)
      .map(([name]) => relativeName(name, this.cwd));
    const all: Left[] = [];
    for (const [project, left] of this.state.left) {
      const isOutdated = left.some(({ file, message }) =>
        moved.some((name) => name === file || message.includes(name)),
      );
      const pass = isOutdated ? await this.findRepairs(project) : undefined;
      const open = pass?.repairs.every(({ rule }) => rule !== undefined) ? pass.open : undefined;
      all.push(...(open?.map((finding) => describeLeft(finding, this.cwd)) ?? left));
    }
    return all;
  }

  /** Where a check fails, the repairs to blame are taken back, and there are passes to make again. */
  private async passes(checks: readonly Check[]): Promise<boolean> {
    if (this.steps.length === 0 && this.takenBack.size === 0) return true;
    for (const check of checks) {
      const obstacle = await check(true);
      if (!obstacle) continue;
      const culprits = await this.blame(check, obstacle);
      if (culprits.size === 0)
        throw new Failure(`No repair is to blame for ${obstacle.cause}, so nothing was written. ${obstacle.advice}`);
      this.takeBack(culprits);
      return false;
    }
    return true;
  }

  /** A pass builds on the one before, but its own repairs are independent. So it looks for the pass first, and then within it. */
  private async blame(check: Check, obstacle: Obstacle): Promise<Map<string, Obstacle>> {
    const { texts } = this.codebase;
    const { step: index, fault } = await firstFailing(this.steps.length, obstacle, (at) => {
      texts.restore(this.steps[at]?.after ?? new Map());
      return check(false);
    });
    const step = this.steps[index];
    if (!step) return new Map();
    this.returnTo(step.before.snapshot);
    const { repairs } = await this.findRepairs(step.project);
    const culprits = await culpritsAmong(step.ids, fault, async (ids) => {
      texts.restore(step.before.snapshot);
      await this.apply(repairs.filter(({ id }) => ids.includes(id)));
      return check(false);
    });
    for (const { id, rule, draft } of repairs) {
      const obstacle = rule === undefined ? culprits.get(id) : undefined;
      if (obstacle) this.untidy.set(id, refuse(obstacle.cause, obstacle.advice, draft.subject));
    }
    return culprits;
  }

  /** Goes back to the first pass that made one of the repairs. */
  private takeBack(culprits: ReadonlyMap<string, Obstacle>): void {
    for (const [id, obstacle] of culprits) this.takenBack.set(id, obstacle);
    this.goBackTo(({ ids }) => ids.some((id) => culprits.has(id)));
  }

  private goBackTo(isWanted: (step: Step) => boolean): void {
    const [first] = this.steps.splice(this.steps.findIndex(isWanted));
    this.state = first?.before ?? this.state;
    this.returnTo(this.state.snapshot);
  }

  /** A search that found nothing after some repairs may find something before them. */
  private returnTo(snapshot: Snapshot): void {
    this.codebase.texts.restore(snapshot);
    this.codebase.session.searches.clear();
  }
}

function isInWork(fileName: string, { work }: Codebase): boolean {
  return [...work.values()].some((names) => names.includes(fileName));
}

function fingerprintOf({ texts }: Codebase): string {
  const hash = createHash("sha256");
  for (const { fileName, text } of texts.changes()) hash.update(`${fileName}\0${text}\0`);
  return hash.digest("hex");
}
