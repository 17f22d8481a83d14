// What to paste into each program that reads Muster's LDAP.

/** `url` is the one to use, and `hasTls` whether the server has a certificate. */
export type LdapAddress = { url: string; base: string; hasTls: boolean };
export type ServiceLogin = { username: string; token: string };

export const LDAP_CLIENTS = [
  "SSSD",
  "nslcd",
  "GitLab",
  "Nextcloud",
  "JupyterHub",
  "Grafana",
  "LabKey",
  "RSpace",
  "ldapsearch",
] as const;
export type LdapClient = (typeof LDAP_CLIENTS)[number];

/** `where` says where the text goes. */
export type Recipe = { where: string; text: string };

export function recipesFor(
  { url, base, hasTls }: LdapAddress,
  { username, token }: ServiceLogin,
): Record<LdapClient, Recipe> {
  const { hostname, port, protocol } = new URL(url);
  const isLdaps = protocol === "ldaps:";
  const startsTls = hasTls && !isLdaps;
  const [people, groups] = [`ou=people,${base}`, `ou=groups,${base}`];
  const dn = `uid=${username},${people}`;
  const recipe = (where: string, ...lines: (string | false)[]): Recipe => ({
    where,
    text: lines.filter((line) => line !== false).join("\n"),
  });

  return {
    SSSD: recipe(
      "In /etc/sssd/sssd.conf, readable by root alone. Add sss to passwd and group in /etc/nsswitch.conf.",
      "[sssd]",
      "domains = muster",
      "services = nss, pam, ssh",
      "",
      "[domain/muster]",
      "id_provider = ldap",
      "sudo_provider = none",
      `ldap_uri = ${url}`,
      `ldap_id_use_start_tls = ${startsTls}`,
      `ldap_search_base = ${base}`,
      "ldap_schema = rfc2307",
      `ldap_default_bind_dn = ${dn}`,
      `ldap_default_authtok = ${token}`,
      "auto_private_groups = true",
      "entry_cache_timeout = 60",
    ),
    nslcd: recipe(
      "In /etc/nslcd.conf, readable by root alone. Add ldap to passwd and group in /etc/nsswitch.conf.",
      `uri ${url}`,
      startsTls && "ssl start_tls",
      hasTls && "tls_cacertfile /etc/ssl/certs/ca-certificates.crt",
      `base ${base}`,
      `binddn ${dn}`,
      `bindpw ${token}`,
    ),
    GitLab: recipe(
      "In /etc/gitlab/gitlab.rb. Put the group that may sign in for GROUP.",
      "gitlab_rails['ldap_enabled'] = true",
      "gitlab_rails['ldap_servers'] = { 'main' => {",
      "  'label' => 'Muster',",
      `  'host' => '${hostname}',`,
      `  'port' => ${port},`,
      `  'encryption' => '${isLdaps ? "simple_tls" : startsTls ? "start_tls" : "plain"}',`,
      "  'active_directory' => false,",
      "  'uid' => 'uid',",
      `  'bind_dn' => '${dn}',`,
      `  'password' => '${token}',`,
      `  'base' => '${people}',`,
      `  'group_base' => '${groups}',`,
      `  'user_filter' => '(memberOf=cn=GROUP,${groups})'`,
      "} }",
    ),
    Nextcloud: recipe(
      "Run these once the LDAP app is on. They assume that the new configuration is s01.",
      "occ ldap:create-empty-config",
      ...Object.entries({
        ldapHost: `${protocol}//${hostname}`,
        ldapPort: port,
        ldapTLS: Number(startsTls),
        ldapAgentName: dn,
        ldapAgentPassword: token,
        ldapBase: base,
        ldapBaseUsers: people,
        ldapBaseGroups: groups,
        ldapUserFilter: "(objectClass=inetOrgPerson)",
        ldapLoginFilter: "(|(uid=%uid)(mail=%uid))",
        ldapEmailAttribute: "mail",
        ldapGroupFilter: "(objectClass=groupOfNames)",
        ldapGroupMemberAssocAttr: "member",
        ldapConfigurationActive: 1,
      }).map(([name, value]) => `occ ldap:set-config s01 ${name} '${value}'`),
    ),
    JupyterHub: recipe(
      "In jupyterhub_config.py. It binds as each person, and needs no service account. Put the group that may sign in for GROUP.",
      'c.JupyterHub.authenticator_class = "ldap"',
      `c.LDAPAuthenticator.server_address = "${hostname}"`,
      `c.LDAPAuthenticator.server_port = ${port}`,
      `c.LDAPAuthenticator.tls_strategy = "${isLdaps ? "on_connect" : startsTls ? "before_bind" : "insecure"}"`,
      `c.LDAPAuthenticator.bind_dn_template = ["uid={username},${people}"]`,
      `c.LDAPAuthenticator.allowed_groups = ["cn=GROUP,${groups}"]`,
    ),
    Grafana: recipe(
      "In /etc/grafana/ldap.toml. Put a group for GROUP.",
      "[[servers]]",
      `host = "${hostname}"`,
      `port = ${port}`,
      `use_ssl = ${hasTls}`,
      `start_tls = ${startsTls}`,
      `bind_dn = "${dn}"`,
      `bind_password = "${token}"`,
      'search_filter = "(uid=%s)"',
      `search_base_dns = ["${people}"]`,
      "",
      "[servers.attributes]",
      'username = "uid"',
      'name = "givenName"',
      'surname = "sn"',
      'email = "mail"',
      'member_of = "memberOf"',
      "",
      "[[servers.group_mappings]]",
      `group_dn = "cn=GROUP,${groups}"`,
      'org_role = "Viewer"',
    ),
    LabKey: recipe(
      "In the Admin Console, under Authentication, as a new LDAP configuration. It binds as each person, by their address.",
      `LDAP Server URLs: ${url}`,
      "LDAP Domain: *",
      `LDAP Principal Template: \${email}`,
    ),
    RSpace: recipe(
      "In deployment.properties.",
      "ldap.enabled=true",
      "ldap.authentication.enabled=true",
      `ldap.url=${url}`,
      `ldap.baseSuffix=${base}`,
      `ldap.bindQuery.dn=${dn}`,
      `ldap.bindQuery.password=${token}`,
      "ldap.userSearchQuery.uidField=uid",
      "ldap.userSearchQuery.dnField=distinguishedName",
    ),
    ldapsearch: recipe(
      "To see what the account sees.",
      `ldapsearch -x${startsTls ? " -ZZ" : ""} -H ${url} -D '${dn}' -w ${token} -b '${groups}' cn`,
    ),
  };
}
