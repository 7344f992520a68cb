"""LibreOffice Calc: Basic wrappers start a worker in our Python, and talk to it over a private socket."""
