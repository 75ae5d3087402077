// Writes what the type checker needs besides the source.
import { build } from './targets.mts';

await build([]);
