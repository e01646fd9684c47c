from .initial import initial_faults as initial_faults
