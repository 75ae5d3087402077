import { MenuIcon } from 'lucide-react';
import { Fragment, type ReactNode } from 'react';
import { COMMANDS, MENUS } from '../../common/commands';
import { Button } from '../controls/button';
import { Menu, MenuSeparator, Submenu } from '../controls/menu';
import { CommandItem } from './command-button';

/** The desktop's menu bar, for the browser, which has none. */
export function AppMenu(): ReactNode {
  return (
    <Menu trigger={<Button variant="quiet" icon={MenuIcon} aria-label="Menu" />}>
      {MENUS.map((name) => (
        <Submenu key={name} label={name}>
          {COMMANDS.filter(({ menu }) => menu === name).map(({ id, section }, i, items) => (
            <Fragment key={id}>
              {i > 0 && section !== items[i - 1].section && <MenuSeparator />}
              <CommandItem id={id} />
            </Fragment>
          ))}
        </Submenu>
      ))}
    </Menu>
  );
}
