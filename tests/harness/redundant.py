"""The demo site with two config-stores, and a standby call-manager for zone north."""
import grpc
from pentone.v1 import call_manager_pb2, call_manager_pb2_grpc

from . import wait_for
from .cable import Cable
from .site import Service, Site


def get_flag(service, flag):
    return service.arguments[service.arguments.index(flag) + 1]


def set_flag(service, flag, value):
    service.arguments[service.arguments.index(flag) + 1] = value


class RedundantSite(Site):
    def __init__(self, folder, postgres):
        super().__init__(folder, postgres)
        self.stores = [self.store, self.add_twin(self.store)]
        self.managers = [self.north["call-manager"], self.add_twin(self.north["call-manager"])]
        self.cables = []
        stores = self.environment["PENTONE_CONFIG_STORE"] = ",".join(
            store.address for store in self.stores)
        for service in self.services:
            if service not in self.stores:
                set_flag(service, "--config-store", stores)

    def add_twin(self, first):
        twin = Service(first.program, first.folder.with_name(first.folder.name + "-2"))
        twin.arguments += first.arguments[4:]
        if "--state" in twin.arguments:
            set_flag(twin, "--state", twin.folder)
        self.services.append(twin)
        return twin

    def lay_cables(self, service, *flags):
        """Has the service reach those that these flags name through cables, which are returned."""
        laid = []
        for flag in flags:
            cables = [Cable(address) for address in get_flag(service, flag).split(",")]
            set_flag(service, flag, ",".join(cable.address for cable in cables))
            laid += cables
        self.cables += laid
        return laid

    def close(self):
        try:
            super().close()
        finally:
            for cable in self.cables:
                cable.close()

    def leads(self, manager):
        """Its zone's status if it does."""
        with self.connect(manager) as channel:
            try:
                return call_manager_pb2_grpc.CallManagerStub(channel).GetZoneStatus(
                    call_manager_pb2.GetZoneStatusRequest(), timeout=0.5)
            except grpc.RpcError:
                return None

    def leader(self):
        return wait_for(lambda: [each for each in self.managers if self.leads(each)], "a leader")[0]

    def roles(self):
        """The leader and the standby, once that follows."""
        wait_for(lambda: self.status().standbys, "a standby", ignore=grpc.RpcError)
        leader = self.leader()
        return leader, next(each for each in self.managers if each is not leader)

    def calls(self, zone="north"):
        if zone != "north":
            return super().calls(zone)
        return call_manager_pb2_grpc.CallManagerStub(self.connect(self.leader()))
