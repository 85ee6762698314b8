"""Every option, declared once: its type, range and default, its help, its control and its words."""
