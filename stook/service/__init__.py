"""Running unattended: the scheduled job, logs, metrics and the webhook."""
