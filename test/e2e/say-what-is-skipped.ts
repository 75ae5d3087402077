import { reasonToSkip } from '../support/editor/requirements';

export default function sayWhatIsSkipped() {
  for (const host of ['desktop', 'browser'] as const) {
    const reason = reasonToSkip(host);
    if (reason) console.warn(`Skipping the ${host} journeys. ${reason}`);
  }
}
