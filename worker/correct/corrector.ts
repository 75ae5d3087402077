import { strengthsAt, type Strengths } from '../../common/corrections';
import type { SolverReport } from '../../common/reports';
import type { RestoreSettings } from '../../common/settings';
import { advanced, type Address } from '../kernels/simd/address';
import { dataOf } from '../kernels/simd/records';
import { colourPlanes, frameBytes, planesOf } from '../picture/frame';
import { createPicture } from '../picture/record';
import { COPY_REACH } from '../sequence/cadence';
import { paritiesOf } from '../sequence/fields';
import { Motion } from '../sequence/motion';
import type { Sequence } from '../sequence/sequence';
import { allDone } from '../threads/in-order';
import { lightHistoryOf } from './flicker';
import { relightPicture } from './flicker/relight';
import { Denoiser } from './noise';
import { EDGE_REACH, motionHistoryOf } from './shake';
import { planEdges } from './shake/edges';
import { measureJitter } from './shake/jitter';
import { placementOf } from './shake/placement';
import { resamplePicture } from './shake/resample';

/** Corrects pictures, and owns the results. Noise goes first, while it is as it was measured; resampling comes last. */
export class Corrector {
  private readonly motion: Motion;
  private readonly denoiser: Denoiser;
  /** Pictures without their noise and flicker. They lend their edges to their neighbours. */
  private readonly evened = new Map<number, Promise<Address>>();
  private readonly evenBlocks = new Map<number, Address>();
  private readonly steadied = new Map<number, Address>();

  constructor(
    private readonly sequence: Sequence,
    private readonly settings: RestoreSettings,
  ) {
    this.motion = new Motion(sequence);
    this.denoiser = new Denoiser(sequence, this.motion, settings);
  }

  get report(): SolverReport | undefined {
    return this.denoiser.regions.report;
  }

  /** The `Picture` lasts until `passed` is told of a later one. */
  async correct(index: number): Promise<Address> {
    const { stabilise } = this.strengthsOf(index);
    return stabilise > 0 ? this.steady(index, stabilise) : this.even(index);
  }

  /** Frees what no picture from this one on needs. */
  passed(index: number): void {
    const { heap } = this.sequence.pool;
    const first = index - COPY_REACH - EDGE_REACH * this.sequence.fields;
    for (const [at, block] of this.steadied) if (at < index && this.steadied.delete(at)) heap.free(block);
    for (const at of this.evened.keys()) if (at < first) this.evened.delete(at);
    for (const [at, block] of this.evenBlocks) if (at < first && this.evenBlocks.delete(at)) heap.free(block);
  }

  private strengthsOf(index: number): Strengths {
    return strengthsAt(this.settings.corrections, Math.floor(index / this.sequence.fields));
  }

  private newPicture(index: number, owner: Map<number, Address>): Address {
    const picture = createPicture(this.sequence.pool.heap, this.sequence.layout);
    owner.set(index, picture);
    return picture;
  }

  private even(index: number): Promise<Address> {
    const picture = this.evened.get(index) ?? this.makeEven(index);
    this.evened.set(index, picture);
    return picture;
  }

  private async makeEven(index: number): Promise<Address> {
    const { sequence, motion } = this;
    const { pool, layout } = sequence;
    const strengths = this.strengthsOf(index);
    const result = this.newPicture(index, this.evenBlocks);
    const history = strengths.deflicker > 0 ? await lightHistoryOf(sequence, motion, index) : undefined;
    if (strengths.denoise > 0) await this.denoiser.denoise(index, strengths.denoise, result);
    await sequence.withPixels({ from: index, to: index + 1 }, async ([{ picture }]) => {
      const source = strengths.denoise > 0 ? result : picture;
      const isLit = history !== undefined && history.changes.length > 0;
      if (isLit)
        await pool.run(relightPicture, { history, strength: strengths.deflicker, layout, source, result });
      // The planes that neither has written: alpha, or else all.
      const rest = planesOf(layout).at(isLit || strengths.denoise > 0 ? colourPlanes(layout) : 0)?.offset;
      if (rest === undefined) return;
      pool.heap.copy(
        advanced(dataOf(result), rest),
        advanced(dataOf(picture), rest),
        frameBytes(layout) - rest,
      );
    });
    return result;
  }

  private async steady(index: number, strength: number): Promise<Address> {
    const { sequence } = this;
    const { pool, layout, fields } = sequence;
    const { history, pictures } = await motionHistoryOf(sequence, this.motion, index);
    const placement = placementOf(await pool.run(measureJitter, history), layout, {
      strength,
      edges: this.settings.corrections?.edges ?? 'fill',
      rowHeight: fields,
      firstRow: fields === 1 ? 0 : paritiesOf(sequence.frameLayout)[index % 2],
    });
    if (!placement) return this.even(index);

    const distance = (place: number): number => Math.abs(pictures[place] - pictures[history.centre]);
    const places = [...pictures.keys()]
      .filter((place) => place !== history.centre && distance(place) <= EDGE_REACH * fields)
      .sort((a, b) => distance(a) - distance(b));
    const tiles = planEdges(placement, history, places);
    const [source, ...lenders] = await allDone(
      [index, ...tiles.map(({ place }) => pictures[place])].map((at) => this.even(at)),
    );
    const edges = tiles.map((tile, i) => ({ ...tile, picture: lenders[i] }));
    const result = this.newPicture(index, this.steadied);
    await pool.run(resamplePicture, { source, result, layout, placement, edges });
    return result;
  }
}
