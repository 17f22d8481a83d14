ALTER TABLE "token" ADD COLUMN "for_ldap" boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE "grp" ADD COLUMN "posix_name" text;--> statement-breakpoint
ALTER TABLE "grp" ADD COLUMN "gid_number" integer;--> statement-breakpoint
ALTER TABLE "person" ADD COLUMN "uid_number" integer;--> statement-breakpoint
ALTER TABLE "person" ADD COLUMN "gid_number" integer;--> statement-breakpoint
ALTER TABLE "person" ADD COLUMN "home_directory" text;--> statement-breakpoint
ALTER TABLE "person" ADD COLUMN "login_shell" text;--> statement-breakpoint
ALTER TABLE "person" ADD COLUMN "ssh_keys" text[] DEFAULT '{}' NOT NULL;