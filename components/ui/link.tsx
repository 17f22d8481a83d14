"use client";

import NextLink, { useLinkStatus } from "next/link";
import type { ComponentProps, ReactNode } from "react";
import { createPortal } from "react-dom";

/** Never prefetched: a table has a link in every row, and each would be rendered on the server. */
export function Link({ children, ...props }: ComponentProps<typeof NextLink>): ReactNode {
  return (
    <NextLink prefetch={false} {...props}>
      {children}
      <Pending />
    </NextLink>
  );
}

function Pending(): ReactNode {
  return useLinkStatus().pending && <PageOnItsWay />;
}

/** A line along the top of the window, which comes into view only if the page is slow to arrive. */
export function PageOnItsWay(): ReactNode {
  return createPortal(
    <div className="fixed top-0 left-0 z-50 h-0.5 w-1/3 animate-sweep bg-accent-solid" />,
    document.body,
  );
}
