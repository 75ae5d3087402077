import { build } from './targets.mts';

await build();
