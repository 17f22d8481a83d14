import type { Metadata } from "next";
import { cookies } from "next/headers";
import type { ReactNode } from "react";
import { Toasts } from "@/components/shell/toasts";
import { UpgradeNotice } from "@/components/upgrade/upgrade-notice";
import "./globals.css";

export const metadata: Metadata = {
  title: { default: "Muster", template: "%s · Muster" },
  icons: "/icon.svg",
  robots: { index: false },
};

export default async function RootLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  return (
    <html lang="en" data-theme={(await cookies()).get("theme")?.value}>
      <body>
        {children}
        <Toasts />
        <UpgradeNotice build={process.env.NEXT_BUILD_ID ?? "development"} />
      </body>
    </html>
  );
}
