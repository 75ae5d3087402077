import { useLayoutEffect, useRef, type ComponentProps, type ReactNode } from 'react';
import type { Picture } from '../../common/pictures';
import { imageOf } from '../viewer/pixels';

export function PictureCanvas({
  picture,
  ...rest
}: { picture: Picture } & ComponentProps<'canvas'>): ReactNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  useLayoutEffect(() => canvas.current?.getContext('2d')?.putImageData(imageOf(picture), 0, 0), [picture]);
  return <canvas ref={canvas} width={picture.width} height={picture.height} {...rest} />;
}
