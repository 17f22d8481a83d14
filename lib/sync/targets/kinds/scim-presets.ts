// What is known beforehand of some SCIM services. What a preset leaves out is found out by asking.

export const PRESET_NAMES = ["generic", "aws", "slack", "github", "atlassian", "databricks"] as const;

export type Preset = {
  label: string;
  paging?: { by: "cursor" | "index"; size: number };
  membersAtOnce?: number;
  /** Whether a group that is read by its id comes with its members. */
  showsMembers?: boolean;
  /** What a filter calls a user's address, or null where there is no such filter. */
  addressFilter?: string | null;
  longestUserName?: number;
  cannotRenameGroups?: boolean;
};

export const PRESETS: Record<(typeof PRESET_NAMES)[number], Preset> = {
  generic: { label: "Any SCIM 2.0 service" },
  aws: {
    label: "AWS IAM Identity Center",
    paging: { by: "cursor", size: 100 },
    showsMembers: false,
    addressFilter: null,
  },
  slack: {
    label: "Slack",
    paging: { by: "index", size: 1000 },
    // It takes 15,000, but so many might not be done within the time limit.
    membersAtOnce: 1000,
    showsMembers: true,
    addressFilter: "email",
    longestUserName: 21,
  },
  github: { label: "GitHub Enterprise", paging: { by: "index", size: 100 }, showsMembers: true },
  atlassian: {
    label: "Atlassian",
    paging: { by: "index", size: 100 },
    showsMembers: true,
    addressFilter: null,
    cannotRenameGroups: true,
  },
  databricks: { label: "Databricks", paging: { by: "index", size: 1000 }, showsMembers: true },
};
