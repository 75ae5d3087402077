import { createStore } from 'zustand';
import type { Api } from '../../common/api';
import type { Crop, FindingList, FindingQuery } from '../../common/api/findings';
import { reportOf } from '../../common/failure';
import type { Mask } from '../../common/masks/mask';
import { reviewOf, withReview, type Review } from '../../common/masks/review';
import { clamp } from '../../common/numbers';
import type { Client } from '../../common/rpc/contract';

interface SheetState {
  /** The findings on the page. One that is decided keeps its cell until the page is turned. Null while loading. */
  page: Mask[] | null;
  /** How many that match come before the page, and after it. */
  before: number;
  after: number;
  active: number;
  /** A crop, or why there is none. */
  crops: ReadonlyMap<string, Crop | string>;
  failure?: string;
}

const VERBS: Record<Review, string> = { accepted: 'Accept', rejected: 'Reject', unreviewed: 'Reopen' };

/** One page of the findings that match a query, and the decisions on them. */
export class Sheet {
  readonly store = createStore<SheetState>(() => ({
    page: null,
    before: 0,
    after: 0,
    active: 0,
    crops: new Map(),
  }));
  private view?: { query: FindingQuery; cells: number };
  private loading = new AbortController();
  /** The sheet hides the picture, so it crosses only the steps that it made itself. */
  private readonly steps = { undo: 0, redo: 0 };

  constructor(
    private readonly host: Client<Api>,
    private readonly clipId: string,
    /** Stores the findings as one undo step. Later calls to the host see it. */
    private readonly edit: (label: string, put: Mask[]) => void,
  ) {}

  show(query: FindingQuery, cells: number): Promise<void> {
    this.view = { query, cells };
    return this.load(0);
  }

  close(): void {
    this.loading.abort();
  }

  activate(index: number): void {
    this.store.setState(({ page }) => ({ active: clamp(index, 0, (page?.length ?? 1) - 1) }));
  }

  async turn(direction: 1 | -1): Promise<void> {
    const { page, before, after } = this.store.getState();
    if (!page || !this.view || (direction > 0 ? after : before) === 0) return;
    await this.load(
      direction > 0 ? before + page.filter(this.matches).length : Math.max(0, before - this.view.cells),
    );
  }

  /** Decides on the active finding and moves on to the next that is open, on this page or the next. */
  async decide(review: Review): Promise<void> {
    const { page, active } = this.store.getState();
    if (page?.[active]) await this.decideOn([page[active]], review);
  }

  async decidePage(review: Review): Promise<void> {
    await this.decideOn(this.store.getState().page?.filter(this.matches) ?? [], review);
  }

  async decideAll(review: Review): Promise<void> {
    if (!this.view) return;
    const count = await this.host.call('findings.review', {
      clipId: this.clipId,
      query: this.view.query,
      review,
    });
    if (count > 0) this.noteStep();
    await this.load(0);
  }

  /** Takes back the last step. If it concerned this page, the page stays and the finding becomes the active one. */
  async travel(direction: 'undo' | 'redo'): Promise<void> {
    if (this.steps[direction] === 0) return;
    this.steps[direction]--;
    this.steps[direction === 'undo' ? 'redo' : 'undo']++;
    await this.host.call(`history.${direction}`, {});
    const { clipId } = this;
    const page = this.store.getState().page ?? [];
    const now: Mask[] = [];
    for (const { id, frames } of page) {
      const range = { from: frames.from, to: frames.from + 1 };
      now.push(
        ...(await this.host.call('findings.within', { clipId, range })).filter((mask) => mask.id === id),
      );
    }
    const stateOf = ({ finding }: Mask): Review | undefined => finding && reviewOf(finding);
    const active =
      now.length === page.length ? now.findIndex((mask, i) => stateOf(mask) !== stateOf(page[i])) : -1;
    if (active < 0) await this.load(this.store.getState().before);
    else this.store.setState({ page: now, active });
  }

  private readonly matches = ({ finding }: Mask): boolean =>
    !!finding && reviewOf(finding) === this.view?.query.review;

  private noteStep(): void {
    Object.assign(this.steps, { undo: this.steps.undo + 1, redo: 0 });
  }

  private async decideOn(masks: Mask[], review: Review): Promise<void> {
    const { page: old, active, before, after } = this.store.getState();
    if (!old || masks.length === 0) return;
    const page = old.map((mask) => (masks.includes(mask) ? withReview(mask, review) : mask));
    this.edit(
      `${VERBS[review]} ${masks.length === 1 ? 'finding' : 'findings'}`,
      page.filter((mask) => !old.includes(mask)),
    );
    this.noteStep();
    const next = page.findIndex((mask, i) => i > active && this.matches(mask));
    const open = next >= 0 ? next : page.findIndex(this.matches);
    this.store.setState({ page, active: open < 0 ? active : open });
    if (open < 0) await this.load(after > 0 ? before : 0);
  }

  private async load(offset: number): Promise<void> {
    if (!this.view) return;
    const {
      clipId,
      view: { query, cells },
    } = this;
    this.loading.abort();
    const { signal } = (this.loading = new AbortController());
    this.store.setState({ page: null, failure: undefined });
    try {
      const list = (offset: number): Promise<FindingList> =>
        this.host.call('findings.list', { clipId, query, offset, count: cells }, { signal });
      const { total, findings: page } = await list(offset);
      if (signal.aborted) return;
      if (page.length === 0 && offset > 0) return await this.load(0);
      const kept = [...this.store.getState().crops].filter(
        ([id, crop]) => typeof crop !== 'string' && page.some((mask) => mask.id === id),
      );
      this.store.setState({
        page,
        before: offset,
        after: total - offset - page.length,
        active: 0,
        crops: new Map(kept),
      });
      // The next page's crops are made while this one is looked at. If that fails, they are made when it is turned to.
      this.fetchCrops(page, signal)
        .then(() => list(offset + (this.store.getState().page?.filter(this.matches).length ?? 0)))
        .then(({ findings }) => this.fetchCrops(findings, signal))
        .catch(() => {});
    } catch (error) {
      if (!signal.aborted)
        this.store.setState({ page: [], before: 0, after: 0, failure: reportOf(error).message });
    }
  }

  private async fetchCrops(findings: Mask[], signal: AbortSignal): Promise<void> {
    for (;;) {
      const { crops, page, active } = this.store.getState();
      const due = [page?.[active], ...findings].find((mask) => mask && !crops.has(mask.id));
      if (!due) return;
      const crop = await this.host
        .call('findings.crop', { clipId: this.clipId, maskId: due.id }, { signal })
        .catch((error) => reportOf(error).message);
      if (signal.aborted) return;
      this.store.setState(({ crops }) => ({ crops: new Map(crops).set(due.id, crop) }));
    }
  }
}
