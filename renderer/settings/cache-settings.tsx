import { useEffect, useState, type ReactNode } from 'react';
import { Button } from '../controls/button';
import { Field } from '../controls/field';
import { formatBytes } from '../controls/format';
import { NumberInput } from '../controls/number-input';
import { host } from '../host';
import { showFailure } from '../notices/store';
import { noteCacheShrank } from '../timeline/restored';

const GIGABYTE = 1e9;

export function CacheSettings(): ReactNode {
  const [usage, setUsage] = useState<{ bytes: number; cap: number }>();
  const measure = (): Promise<void> => host.call('cache.usage', {}).then(setUsage);
  const after = (change: Promise<void>): void =>
    void change.then(noteCacheShrank).then(measure).catch(showFailure);
  useEffect(() => void measure().catch(showFailure), []);

  return (
    <section className="stack">
      <h2>Cache</h2>
      <Field label="In use">
        <span className="fill figures">{usage && formatBytes(usage.bytes)}</span>
        <Button aria-label="Clear the cache" onClick={() => after(host.call('cache.clear', {}))}>
          Clear
        </Button>
      </Field>
      <Field label="Limit">
        <NumberInput
          label="Cache limit in gigabytes"
          value={usage && Number((usage.cap / GIGABYTE).toFixed(1))}
          min={0.1}
          max={100_000}
          onChange={(size) => after(host.call('cache.setCap', { cap: Math.round(size * GIGABYTE) }))}
        />
        <span className="dim">GB</span>
      </Field>
      <p className="note">
        Repairs are kept beside the project, so that none is made twice. Clearing them loses no work.
      </p>
    </section>
  );
}
