// Public keys whose private halves were thrown away.
export const KEYS = {
  ed25519: "ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAIIyP1GOSQedFBxiG49LmCqEJhBfmsluB5zkv1CVpN8Y0 ada@example.org",
  ecdsa256:
    "ecdsa-sha2-nistp256 AAAAE2VjZHNhLXNoYTItbmlzdHAyNTYAAAAIbmlzdHAyNTYAAABBBJGiLZCqWRUb2GuXW/qOoMWYgJrtY1MevxSFBVRCYUFhrElab9rw7GELAaqcRF76RIrj98o0OHt9bqlagsmOPGA= ada@example.org",
  ecdsa384:
    "ecdsa-sha2-nistp384 AAAAE2VjZHNhLXNoYTItbmlzdHAzODQAAAAIbmlzdHAzODQAAABhBAjyxPAFrzBo0wWEOATgbQsx0aGrzaVYHDf8tjTSTlvvYf1PiKn8HvHF/gPlYGjG++Yy8IFiAJvmZgKvdKZZIDjhyJJRnrcWKyp166FVrURVwmlJpni6bnEA96YUaKFx9g== ada@example.org",
  ecdsa521:
    "ecdsa-sha2-nistp521 AAAAE2VjZHNhLXNoYTItbmlzdHA1MjEAAAAIbmlzdHA1MjEAAACFBAD9K/msPOep4qfSU558/UoRsbORvbe0IjV9w7J84Nj/vUJORpl/5Kg1vw9btExNk8UNoFNhGABAhzn7DoIUjznKCgE4MHrcSQWYFitdNTfRThDwONnuYpXin6B6IbI/20LTjmEJokmoGt6H/bHy6sxc4aChDEO5IRs7lGh8+i5p8WcWZQ== ada@example.org",
  rsa: "ssh-rsa AAAAB3NzaC1yc2EAAAADAQABAAABAQCC0Rp1HZVJVr1ZLjhwyjafm2TY2nmWfhOjoZcZsuqfLQze2rgd1SxmN7aZY7pVzcyqLrcloMYoh64UeEplO9NGE1709SX1gJjWpzO3jKdQeOtHTPRe7N6s8VmB6kwvl1uaXZaqL+c632xF+O8loekjvgzpUgywjpQczEmNoQ9WTPt0wdxnyuafnOKerj+QkCblbNebfr4TLiqkEXhlqJcpM4hKk2k8is+BsVhVYVUTtVF2e7jcEdSpTkQQp0DKtlghWXcnCQaanCYcc/6Abqh8xG7P39XJ/J7bXMJHEZYQwJoIHAUP8CoLYX4gexQZHoeh7fgZG/g/TbVjZGnKKLT1 ada@example.org",
  skEd25519:
    "sk-ssh-ed25519@openssh.com AAAAGnNrLXNzaC1lZDI1NTE5QG9wZW5zc2guY29tAAAAIIyP1GOSQedFBxiG49LmCqEJhBfmsluB5zkv1CVpN8Y0AAAABHNzaDo= ada@example.org",
  skEcdsa:
    "sk-ecdsa-sha2-nistp256@openssh.com AAAAInNrLWVjZHNhLXNoYTItbmlzdHAyNTZAb3BlbnNzaC5jb20AAAAIbmlzdHAyNTYAAABBBJGiLZCqWRUb2GuXW/qOoMWYgJrtY1MevxSFBVRCYUFhrElab9rw7GELAaqcRF76RIrj98o0OHt9bqlagsmOPGAAAAAEc3NoOg== ada@example.org",
};

export const SHORT_RSA_KEY =
  "ssh-rsa AAAAB3NzaC1yc2EAAAADAQABAAAAgQDA0sTOIl2ZUyrwB+T+tRt+n3A7y1C/6DGIjPIqy7KUg+Gxf/9O0ysSX+nuInOO5pq+mJV+CgWiDYKmhLxgIoiGbQeyY5rUJ5Y4eZ5sJZLCOLtO84m+fz9HXXpWvbLe6hfIRGjiLCwCJjkXg7zIgartLT7JN8Ppul0BhWoJOuOnnw== ada@example.org";

/** The type and the fingerprint of each, as `ssh-keygen -l` gave them. */
export const PRINTS = {
  ed25519: "ED25519 SHA256:xZBMNYeXnnjvFbyhenINZpHmBs0DbfiiMldAabq4Y0I",
  ecdsa256: "ECDSA SHA256:7aM46QlvW/Lv6JB9iI+LHsopF2Dgr5Gvn/VHbmUmhzs",
  ecdsa384: "ECDSA SHA256:Fwod7px7MAoDmmkkXYr9pVlX+HT8KSeNVHjerEZvocY",
  ecdsa521: "ECDSA SHA256:5M+67EbqDjjF9H435Jz9BCMXrS+eYTW0WTJf63zYkbE",
  rsa: "RSA SHA256:48F8UOkKH7u05clP9fEZl9oF7ffOvoWIDdIeI7sq/w4",
  skEd25519: "ED25519-SK SHA256:bwa/SKKEBOMcWuPpixd50Iw8No32KZpVnhXTDOIEx1s",
  skEcdsa: "ECDSA-SK SHA256:18+k0xhzOV2xvWVoxj5j6zvlVN5K9JaccT3d+Y+ydl8",
};
