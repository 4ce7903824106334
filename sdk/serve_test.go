package sdk

import (
	"net"
	"os"
	"path/filepath"
	"testing"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"

	pb "cobrah/proto/cobrah/v1"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// An environment that hosts attach to outlives them, and its user may edit its files between two commands.
func TestAnAttachedEnvironmentReadsItsDataAgainForEachHost(t *testing.T) {
	t.Chdir(t.TempDir())
	data, err := filepath.Abs("arms.txt")
	must(t, err)
	plugin := EnvironmentPlugin{Open: func(Options) (*World, error) {
		letters, err := os.ReadFile(data) // an arm for each
		world := &World{Setting: Setting{Arms: len(letters)}}
		world.Bound = func(*Episode) float64 { return float64(len(letters)) }
		return world, err
	}}
	listener, err := net.Listen("unix", "plugin.sock")
	must(t, err)
	server := grpc.NewServer()
	defer server.Stop()
	pb.RegisterEnvironmentServiceServer(server, environmentServer{local: &localEnvironment{plugin: plugin}})
	go func() { _ = server.Serve(listener) }()

	for _, letters := range []string{"ab", "abc"} {
		must(t, os.WriteFile(data, []byte(letters), 0o600))
		connection, err := grpc.NewClient("unix:plugin.sock", grpc.WithTransportCredentials(insecure.NewCredentials()))
		must(t, err)
		host := pb.NewEnvironmentServiceClient(connection)
		problem, err := host.Inspect(t.Context(), &pb.InspectRequest{})
		must(t, err)
		bound, err := host.Bound(t.Context(), &pb.BoundRequest{Start: &pb.EnvironmentStart{Seeds: []uint64{1}}})
		must(t, err)
		must(t, connection.Close())

		if int(problem.Setting.Arms) != len(letters) || int(bound.Bounds[0]) != len(letters) {
			t.Errorf("with the data %q it has %d arms and the bound %v", letters, problem.Setting.Arms, bound.Bounds)
		}
	}
}
