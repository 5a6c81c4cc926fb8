// Whether this page is running a stranger's link in a stored room. Every station loads this file, so it imports nothing.

interface LentLink {
  /** Its `files` setting, unless that is the site's own. */
  files?: string;
  /** Called in place of importing those files, if they hold users. */
  refuseUsers(): void;
}

export const lent: { link: LentLink | null } = { link: null };
